<!-- Thickets of hazel, for meshes/bush.obj. -->
<Material>
  <Uniform name="seed" a="3" />
  <Uniform name="density" a="60" />
  <Uniform name="heightRange" a="101" b="400" />
  <Uniform name="canopy" a="-1" />
  <Uniform name="clearings" a="0.6" />
  <Uniform name="clearingSize" a="45" />
  <Uniform name="treeSize" a="1.1" b="2.6" />
  <Uniform name="meshRange" a="35" />
  <Uniform name="viewRange" a="300" />
  <Uniform name="sway" a="0.04" />
</Material>
