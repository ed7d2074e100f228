<!-- The forest of the lower slopes. Density is trees per hectare. -->
<Material>
  <Sampler name="treeMap" map="textures/spruce.png" />
  <Uniform name="density" a="170" />
  <Uniform name="heightRange" a="104" b="480" />
  <Uniform name="canopyGrain" a="1" />
  <Uniform name="clearings" a="0.35" />
  <Uniform name="treeSize" a="13" b="28" />
  <Uniform name="meshRange" a="65" />
  <Uniform name="tint" a="1" b="1" c="1" />
  <Uniform name="sway" a="0.012" />
</Material>
