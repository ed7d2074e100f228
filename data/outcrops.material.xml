<!-- Bedrock that stands out of cliffs and slabs, for meshes/outcrop.obj. The size is how far it stands out. -->
<Material>
  <ShaderFlag name="_F01_Rocks" />
  <!-- They lie flat on the cliffs, so their shadows would show little for the time that they take. -->
  <ShaderFlag name="_F02_NoShade" />
  <Uniform name="seed" a="3" />
  <Uniform name="density" a="160" />
  <Uniform name="heightRange" a="104" b="100000" />
  <Uniform name="slopeRange" a="0.15" b="1" />
  <Uniform name="clearings" a="0" />
  <Uniform name="treeSize" a="0.9" b="2.8" />
  <Uniform name="slopeAlignment" a="1" />
  <Uniform name="sinking" a="0.1" />
  <Uniform name="groundMatch" a="0.85" />
  <Uniform name="tint" a="0.94" b="0.95" c="0.96" />
  <Uniform name="tintVariation" a="0.08" />
  <!-- Even at low quality, meshes reach as far as the view range. Flat pictures would not match the cliff. -->
  <Uniform name="meshRange" a="280" />
  <Uniform name="viewRange" a="150" />
</Material>
