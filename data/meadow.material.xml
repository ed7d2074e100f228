<!-- Grass, flowers and stones. The plants also take on the terrain's grassTint. -->
<Material>
  <Uniform name="clumps" a="7000" />
  <Uniform name="clumpSize" a="0.25" b="0.55" />
  <Uniform name="flowers" a="0.1" />
  <Uniform name="tint" a="1" b="1" c="1" />
</Material>
