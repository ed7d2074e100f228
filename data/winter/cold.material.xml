<Material>
  <Uniform name="deepColor" a="0.03" b="0.08" c="0.13" />
  <Uniform name="shallowColor" a="0.6" b="0.75" c="0.82" />
  <Uniform name="waveHeight" a="0.06" />
  <Uniform name="reflectivity" a="0.3" />
</Material>
