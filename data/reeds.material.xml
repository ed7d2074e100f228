<!-- Beds of reed and bulrush, from the shallows to just above the water's edge. -->
<Material>
  <Sampler name="coverMap" map="textures/reeds.png" />
  <Uniform name="coverGrid" a="2" b="1" />
  <Uniform name="shore" a="-1.1" b="0.3" />
  <Uniform name="clumps" a="12000" />
  <Uniform name="ranges" a="140" b="96" />
  <Uniform name="clearings" a="0.55" />
  <Uniform name="clearingSize" a="16" />
  <Uniform name="seed" a="4" />
  <Uniform name="clumpSize" a="1.9" b="3" />
  <Uniform name="clumpWidth" a="0.6" />
  <Uniform name="flowers" a="0" />
  <Uniform name="stones" a="0" />
  <Uniform name="sway" a="0.08" />
  <Uniform name="followLayer" a="0" />
  <Uniform name="tint" a="0.7" b="0.76" c="0.86" />
</Material>
