<!-- The lake. Its level is the ty of the Water node in the scene. -->
<Material>
  <Uniform name="deepColor" a="0.04" b="0.16" c="0.2" />
  <Uniform name="clearDepth" a="4" />
  <Uniform name="waveHeight" a="0.2" />
  <Uniform name="waveLength" a="9" />
  <Uniform name="reflectivity" a="0.25" />
  <Uniform name="wind" a="0.3" b="0.15" />
  <!-- Patches that the wind roughens, which show from above. -->
  <Uniform name="gusts" a="0.4" />
</Material>
