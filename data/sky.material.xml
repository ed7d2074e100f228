<!-- The sky, and the haze on everything. The sun follows the terrain's sunDir. -->
<Material>
  <!-- The colours are those of a high sun. With dayCycle, they redden and darken as it sinks. -->
  <Uniform name="dayCycle" a="1" />
  <Uniform name="zenithColor" a="0.2" b="0.4" c="0.74" />
  <Uniform name="horizonColor" a="0.76" b="0.82" c="0.89" />
  <Uniform name="haze" a="0.45" />
  <Uniform name="cloudCover" a="0.4" />
  <Uniform name="cloudSize" a="1.14" />
  <Uniform name="cloudDrift" a="0.4" b="1" />
  <!-- The clouds shade the land. Higher ones cast larger shadows. -->
  <Uniform name="cloudShadow" a="0.75" />
  <Uniform name="cloudHeight" a="800" />
</Material>
