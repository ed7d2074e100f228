<Material>
  <Uniform name="zenithColor" a="0.22" b="0.42" c="0.72" />
  <Uniform name="horizonColor" a="0.92" b="0.83" c="0.7" />
  <Uniform name="hazeColor" a="0.8" b="0.68" c="0.6" />
  <Uniform name="haze" a="0.5" />
  <Uniform name="cloudCover" a="0.14" />
</Material>
