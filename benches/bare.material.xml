<!-- Four layers in Horde3D's manner, each repeated 96 times. -->
<Material>
  <Sampler name="grassMap" map="builtin:textures/grass.jpg" />
  <Sampler name="dirtMap" map="builtin:textures/dirt.jpg" />
  <Sampler name="rockMap" map="builtin:textures/rock.jpg" />
  <Sampler name="snowMap" map="builtin:textures/snow.jpg" />
  <Uniform name="grassData" a="-400" b="800" c="-0.3" d="0.3" />
  <Uniform name="dirtData" a="-200" b="950" c="0.1" d="0.45" />
  <Uniform name="rockData" a="-200" b="1800" c="0.2" d="1.1" />
  <Uniform name="snowData" a="750" b="1700" c="-0.3" d="0.35" />
  <Uniform name="sunDir" a="0.7" b="-0.7" c="-0.4" />
  <Uniform name="texScale" a="96" />
</Material>
