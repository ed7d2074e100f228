<!-- Small stands of birch around the lake. -->
<Material>
  <Sampler name="treeMap" map="textures/birch.png" />
  <Uniform name="density" a="70" />
  <Uniform name="heightRange" a="101" b="230" />
  <Uniform name="clearings" a="0.7" />
  <Uniform name="clearingSize" a="90" />
  <Uniform name="treeSize" a="9" b="17" />
  <Uniform name="meshRange" a="95" />
  <Uniform name="tint" a="1" b="1" c="1" />
  <Uniform name="sway" a="0.025" />
</Material>
