<Material>
  <Uniform name="clumps" a="900" />
  <Uniform name="tint" a="0.95" b="0.72" c="0.7" />
  <Uniform name="flowers" a="0" />
  <Uniform name="stones" a="0.3" />
  <Uniform name="stoneTint" a="1.35" b="0.95" c="0.7" />
</Material>
