<!-- The small lake high in the corrie: darker and calmer than the one in the valley. -->
<Material>
  <Uniform name="deepColor" a="0.02" b="0.12" c="0.15" />
  <Uniform name="clearDepth" a="2.5" />
  <Uniform name="waveHeight" a="0.1" />
  <Uniform name="waveLength" a="6" />
  <Uniform name="reflectivity" a="0.25" />
  <Uniform name="wind" a="0.2" b="0.1" />
  <Uniform name="gusts" a="0.3" />
  <Uniform name="gustSize" a="35" />
  <Uniform name="foam" a="0.15" />
  <Uniform name="foamDepth" a="0.3" />
</Material>
