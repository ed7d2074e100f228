<!-- Blocks of rock, on the scree and along the shore. -->
<Material>
  <ShaderFlag name="_F01_Boulders" />
  <Uniform name="stones" a="1" />
  <Uniform name="clumps" a="500" />
  <Uniform name="ranges" a="380" b="170" />
  <Uniform name="stoneSize" a="0.6" b="3.2" />
  <Uniform name="stoneTint" a="0.84" b="0.93" c="1.03" />
  <Uniform name="slopeAlignment" a="0.9" />
  <Uniform name="sinking" a="0.1" />
  <Uniform name="groundMatch" a="0.25" />
</Material>
