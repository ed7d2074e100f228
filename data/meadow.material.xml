<!-- Grass, flowers and stones. The plants also take on the terrain's grassTint. -->
<Material>
  <Uniform name="clumps" a="8000" />
  <Uniform name="ranges" a="95" b="42" />
  <Uniform name="clumpSize" a="0.3" b="0.7" />
  <Uniform name="flowers" a="0.1" />
  <Uniform name="tint" a="1" b="1" c="1" />
</Material>
