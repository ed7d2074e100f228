<!-- The ground. Save this file while `corrie view` runs, and the picture follows. -->
<Material>
  <ShaderFlag name="_F03_LinearLight" />

  <!-- Light: the direction in which it travels, then colours as a=red, b=green, c=blue -->
  <Uniform name="sunDir" a="-0.42" b="-0.36" c="-0.84" />
  <Uniform name="sunColor" a="1.75" b="1.42" c="1" />
  <Uniform name="ambientColor" a="1" b="1.04" c="1.17" />
  <Uniform name="ambient" a="0.68" />
  <Uniform name="skyDirection" a="1" />
  <Uniform name="shadeRelief" a="0.6" />
  <Uniform name="bounceColor" a="0.86" b="0.96" c="1.16" />
  <Uniform name="shadowStrength" a="1" />
  <Uniform name="treeShadowRange" a="64" />
  <Uniform name="occlusionStrength" a="0.62" />

  <!-- Layers. Data: a=min height, b=max height, c=min slope, d=max slope (0 is flat, 1 a wall).
       Tint multiplies the colour. Size is the width of one repeat. Detile hides the repeats,
       and Grain adds the same maps b times finer nearby. Gloss would make a layer look wet. -->
  <Sampler name="grassMap" map="textures/grass.jpg" />
  <Sampler name="grassNormalMap" map="textures/grass-normal.jpg" />
  <Sampler name="grassHeightMap" map="textures/grass-height.jpg" />
  <Uniform name="grassData" a="-500" b="640" c="-0.3" d="0.26" />
  <Uniform name="grassTint" a="0.8" b="0.82" c="0.85" />
  <Uniform name="grassSize" a="6" />
  <Uniform name="grassDetile" a="1" />

  <Sampler name="dirtMap" map="textures/dirt.jpg" />
  <Sampler name="dirtNormalMap" map="textures/dirt-normal.jpg" />
  <Sampler name="dirtHeightMap" map="textures/dirt-height.jpg" />
  <Uniform name="dirtData" a="-300" b="520" c="0.17" d="0.34" />
  <Uniform name="dirtTint" a="1" b="1" c="1" />
  <Uniform name="dirtStrength" a="0.3" />
  <Uniform name="dirtSize" a="5" />

  <Sampler name="rockMap" map="textures/rock.jpg" />
  <Sampler name="rockNormalMap" map="textures/rock-normal.jpg" />
  <Sampler name="rockHeightMap" map="textures/rock-height.jpg" />
  <Sampler name="rockAOMap" map="textures/rock-ao.jpg" />
  <Uniform name="rockData" a="-1500" b="3000" c="0.2" d="1.1" />
  <Uniform name="rockTint" a="0.97" b="1" c="1.05" />
  <Uniform name="rockStrength" a="2" />
  <Uniform name="rockSize" a="40" />
  <Uniform name="rockAO" a="0.7" />
  <Uniform name="rockDetile" a="1" />
  <Uniform name="rockGrain" a="0.9" b="28" />

  <Sampler name="snowMap" map="textures/snow.jpg" />
  <Sampler name="snowNormalMap" map="textures/snow-normal.jpg" />
  <Uniform name="snowData" a="580" b="1800" c="-0.5" d="0.52" />
  <Uniform name="snowTint" a="1" b="1" c="1" />
  <Uniform name="snowStrength" a="6" />
  <Uniform name="snowSize" a="15" />

  <Sampler name="screeMap" map="textures/scree.jpg" />
  <Sampler name="screeNormalMap" map="textures/scree-normal.jpg" />
  <Sampler name="screeHeightMap" map="textures/scree-height.jpg" />
  <Sampler name="screeAOMap" map="textures/scree-ao.jpg" />
  <Uniform name="screeData" a="330" b="1000" c="-0.02" d="0.32" />
  <Uniform name="screeTint" a="1" b="1" c="1" />
  <Uniform name="screeStrength" a="1" />
  <Uniform name="screeSize" a="10" />
  <Uniform name="screeGrain" a="0.25" b="15" />

  <Sampler name="sandMap" map="textures/sand.jpg" />
  <Sampler name="sandNormalMap" map="textures/sand-normal.jpg" />
  <Sampler name="sandHeightMap" map="textures/sand-height.jpg" />
  <Uniform name="sandData" a="40" b="100.6" c="-0.6" d="0.6" />
  <Uniform name="sandTint" a="0.66" b="0.72" c="0.82" />
  <Uniform name="sandStrength" a="30" />
  <Uniform name="sandSize" a="5" />

  <!-- Canopy keeps a layer under closed woods. Shore would keep it at the water's edge. -->
  <Sampler name="litterMap" map="textures/litter.jpg" />
  <Sampler name="litterNormalMap" map="textures/litter-normal.jpg" />
  <Sampler name="litterHeightMap" map="textures/litter-height.jpg" />
  <Uniform name="litterData" a="-500" b="640" c="-0.3" d="0.26" />
  <Uniform name="litterCanopy" a="1" />
  <Uniform name="litterTint" a="0.9" b="0.98" c="1" />
  <Uniform name="litterStrength" a="4" />
  <Uniform name="litterSize" a="5" />
  <Uniform name="litterDetile" a="1" />

  <!-- Where layers meet -->
  <Uniform name="blendSharpness" a="3" />
  <Uniform name="heightBlend" a="1.2" />
  <Uniform name="edgeNoise" a="0.9" b="0.05" />

  <!-- The ground is dark and glossy up to this height above the water. -->
  <Uniform name="wetShore" a="0.18" />

  <!-- Detail near and far. A range is a=start, b=width. -->
  <Uniform name="detailScale" a="4" />
  <Uniform name="detailRange" a="4" b="20" />
  <Uniform name="farScale" a="0.2" />
  <Uniform name="farRange" a="150" b="350" />
  <Uniform name="normalRange" a="150" b="350" />
  <Uniform name="reliefStrength" a="1" />
  <Uniform name="variation" a="0.4" />
  <Uniform name="projectionSharpness" a="0.85" />
  <Uniform name="sharpness" a="0.5" />
</Material>
