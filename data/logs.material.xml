<!-- Fallen trunks, for meshes/log.obj. The size is a log's thickness; it is 8.5 times as long. -->
<Material>
  <Uniform name="seed" a="4" />
  <Uniform name="density" a="25" />
  <Uniform name="heightRange" a="104" b="460" />
  <Uniform name="slopeRange" a="0" b="0.2" />
  <Uniform name="canopy" a="1" />
  <Uniform name="slopeAlignment" a="1" />
  <Uniform name="treeSize" a="0.35" b="0.6" />
  <Uniform name="meshRange" a="70" />
  <Uniform name="viewRange" a="70" />
</Material>
