<!-- The demo's sky, with a thin mist that lies just over the lake. -->
<Material link="sky.material.xml">
  <Uniform name="mist" a="116" b="1500" />
  <Uniform name="mistSoftness" a="1" />
</Material>
