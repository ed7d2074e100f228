<Material>
  <ShaderFlag name="_F03_LinearLight" />
  <Uniform name="sunDir" a="-0.2" b="-0.32" c="-0.92" />
  <Uniform name="sunColor" a="1.25" b="1.05" c="0.82" />
  <Uniform name="ambientColor" a="0.82" b="0.98" c="1.3" />
  <Uniform name="ambient" a="0.68" />
  <Uniform name="shadeRelief" a="0.6" />
  <Uniform name="shadowStrength" a="1" />
  <Uniform name="occlusionStrength" a="0.4" />

  <Sampler name="rockMap" map="textures/rock.jpg" />
  <Sampler name="rockNormalMap" map="textures/rock-normal.jpg" />
  <Uniform name="rockData" a="-1500" b="3000" c="0.33" d="1.1" />
  <Uniform name="rockTint" a="0.75" b="0.78" c="0.85" />
  <Uniform name="rockSize" a="40" />

  <Sampler name="snowMap" map="textures/snow.jpg" />
  <Sampler name="snowNormalMap" map="textures/snow-normal.jpg" />
  <Uniform name="snowData" a="-1500" b="3000" c="-0.55" d="0.55" />
  <Uniform name="snowStrength" a="2" />
  <Uniform name="snowSize" a="15" />
  <Uniform name="snowGloss" a="0.4" />

  <Sampler name="screeMap" map="textures/scree.jpg" />
  <Sampler name="screeNormalMap" map="textures/scree-normal.jpg" />
  <Uniform name="screeData" a="40" b="100.3" c="-0.6" d="0.6" />
  <Uniform name="screeTint" a="0.5" b="0.52" c="0.55" />
  <Uniform name="screeStrength" a="100" />
  <Uniform name="screeSize" a="6" />

  <Uniform name="blendSharpness" a="3" />
  <Uniform name="edgeNoise" a="0.5" b="0.08" />
  <Uniform name="wetShore" a="0.2" />
  <Uniform name="detailScale" a="3" />
  <Uniform name="farScale" a="0.2" />
  <Uniform name="reliefStrength" a="1" />
  <Uniform name="variation" a="0.1" />
  <Uniform name="sharpness" a="0.5" />
</Material>
