<Material>
  <Uniform name="zenithColor" a="0.3" b="0.46" c="0.72" />
  <Uniform name="horizonColor" a="0.86" b="0.86" c="0.9" />
  <Uniform name="haze" a="0.6" />
  <Uniform name="cloudCover" a="0.55" />
  <Uniform name="cloudSize" a="0.85" />
  <Uniform name="cloudShadow" a="0.6" />
</Material>
