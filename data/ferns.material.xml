<!-- Ferns under closed woods. The "flowers" of this sheet are bilberries and wood anemones. -->
<Material>
  <Sampler name="coverMap" map="textures/ferns.png" />
  <Uniform name="coverGrid" a="2" b="2" />
  <Uniform name="canopy" a="1" />
  <Uniform name="clumps" a="2000" />
  <Uniform name="ranges" a="90" b="42" />
  <Uniform name="clearings" a="0.35" />
  <Uniform name="clearingSize" a="7" />
  <Uniform name="clumpSize" a="0.6" b="1.15" />
  <Uniform name="clumpWidth" a="1.35" />
  <Uniform name="flowers" a="0.35" />
  <Uniform name="stones" a="0" />
  <Uniform name="sway" a="0.05" />
  <!-- They stay green on the brown litter. -->
  <Uniform name="followLayer" a="0" />
  <Uniform name="tint" a="1.08" b="1.05" c="0.92" />
  <Uniform name="flowerTint" a="0.92" b="0.98" c="1" />
</Material>
