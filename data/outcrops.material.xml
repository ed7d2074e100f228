<!-- Bedrock that stands out of cliffs and slabs, for meshes/outcrop.obj. The size is how far it stands out. -->
<Material>
  <ShaderFlag name="_F01_Rocks" />
  <Uniform name="density" a="160" />
  <Uniform name="slopeRange" a="0.15" b="1" />
  <Uniform name="clearings" a="0" />
  <Uniform name="treeSize" a="1.2" b="3.8" />
  <Uniform name="slopeAlignment" a="1" />
  <Uniform name="sinking" a="0.1" />
  <Uniform name="groundMatch" a="0.7" />
  <Uniform name="tintVariation" a="0.08" />
  <Uniform name="meshRange" a="200" />
  <Uniform name="viewRange" a="200" />
</Material>
