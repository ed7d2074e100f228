<Material>
  <Uniform name="deepColor" a="0.03" b="0.26" c="0.3" />
  <Uniform name="waveHeight" a="0.12" />
  <Uniform name="clearDepth" a="3" />
</Material>
