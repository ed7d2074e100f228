<Material>
  <Sampler name="treeMap" map="textures/spruce-snow.png" />
  <Uniform name="density" a="150" />
  <Uniform name="heightRange" a="104" b="480" />
  <Uniform name="canopyGrain" a="1" />
  <Uniform name="clearings" a="0.35" />
  <Uniform name="treeSize" a="13" b="28" />
  <Uniform name="tintVariation" a="0.08" />
</Material>
