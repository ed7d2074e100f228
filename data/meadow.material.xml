<!-- Grass, flowers and stones. The leaves also take on the terrain's grassTint. -->
<Material>
  <Uniform name="clumps" a="8800" />
  <Uniform name="ranges" a="95" b="52" />
  <Uniform name="outerRange" a="220" />
  <Uniform name="clumpSize" a="0.3" b="0.7" />
  <Uniform name="flowers" a="0.12" />
  <Uniform name="sway" a="0.2" />
  <Uniform name="tint" a="1" b="1" c="1" />
  <Uniform name="flowerTint" a="0.92" b="0.95" c="1" />
</Material>
