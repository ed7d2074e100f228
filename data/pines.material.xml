<!-- Groves of pine, for meshes/pine.obj, which brings its own texture. -->
<Material>
  <Uniform name="seed" a="1" />
  <Uniform name="density" a="60" />
  <Uniform name="heightRange" a="104" b="420" />
  <Uniform name="clearings" a="0.8" />
  <Uniform name="clearingSize" a="130" />
  <Uniform name="treeSize" a="15" b="24" />
  <Uniform name="meshRange" a="65" />
  <Uniform name="sway" a="0.015" />
</Material>
