<Material>
  <ShaderFlag name="_F03_LinearLight" />
  <Uniform name="sunDir" a="-0.7" b="-0.4" c="-0.55" />
  <Uniform name="sunColor" a="1.5" b="1.3" c="1.05" />
  <Uniform name="ambientColor" a="1" b="0.95" c="1.1" />
  <Uniform name="ambient" a="0.58" />
  <Uniform name="shadowStrength" a="1" />
  <Uniform name="occlusionStrength" a="0.6" />

  <Sampler name="dirtMap" map="textures/dirt.jpg" />
  <Sampler name="dirtNormalMap" map="textures/dirt-normal.jpg" />
  <Uniform name="dirtData" a="99" b="620" c="-0.2" d="0.24" />
  <Uniform name="dirtTint" a="1.55" b="1.35" c="1.1" />
  <Uniform name="dirtStrength" a="30" />
  <Uniform name="dirtSize" a="5" />

  <Sampler name="rockMap" map="textures/rock.jpg" />
  <Sampler name="rockNormalMap" map="textures/rock-normal.jpg" />
  <Uniform name="rockData" a="-1500" b="3000" c="0.16" d="1.1" />
  <Uniform name="rockTint" a="1.35" b="0.85" c="0.62" />
  <Uniform name="rockStrength" a="60" />
  <Uniform name="rockSize" a="40" />

  <Sampler name="sandMap" map="textures/sand.jpg" />
  <Sampler name="sandNormalMap" map="textures/sand-normal.jpg" />
  <Uniform name="sandData" a="-1500" b="3000" c="-0.22" d="0.22" />
  <Uniform name="sandTint" a="1.05" b="0.9" c="0.72" />
  <Uniform name="sandSize" a="5" />

  <Uniform name="blendSharpness" a="2" />
  <Uniform name="edgeNoise" a="3" b="0.05" />
  <Uniform name="detailScale" a="3" />
  <Uniform name="detailRange" a="10" b="25" />
  <Uniform name="farScale" a="0.2" />
  <Uniform name="reliefStrength" a="1.2" />
  <Uniform name="variation" a="0.3" />
  <Uniform name="sharpness" a="0.5" />
</Material>
