<!-- Small broken stones around the camera, on the scree and on the rock that sheds them. -->
<Material>
  <ShaderFlag name="_F01_Boulders" />
  <Uniform name="seed" a="1" />
  <Uniform name="stones" a="1" />
  <Uniform name="clumps" a="700" />
  <Uniform name="ranges" a="70" b="26" />
  <Uniform name="clearings" a="0.35" />
  <Uniform name="clearingSize" a="6" />
  <Uniform name="stoneSize" a="0.2" b="1.1" />
  <Uniform name="slopeAlignment" a="1" />
  <Uniform name="sinking" a="0.2" />
  <Uniform name="groundMatch" a="0.5" />
</Material>
