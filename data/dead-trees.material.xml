<!-- A dead tree here and there, for meshes/dead-tree.obj. -->
<Material>
  <Uniform name="seed" a="2" />
  <Uniform name="density" a="3" />
  <Uniform name="heightRange" a="104" b="500" />
  <Uniform name="clearings" a="0.2" />
  <Uniform name="treeSize" a="7" b="14" />
  <Uniform name="meshRange" a="130" />
  <Uniform name="viewRange" a="600" />
</Material>
