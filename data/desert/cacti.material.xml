<Material>
  <Sampler name="treeMap" map="textures/cactus.png" />
  <Uniform name="density" a="45" />
  <Uniform name="heightRange" a="96" b="420" />
  <Uniform name="clearings" a="0.1" />
  <Uniform name="treeSize" a="3" b="8" />
</Material>
