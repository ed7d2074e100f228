<!-- The demo's sky, with mist in the valley. -->
<Material link="sky.material.xml">
  <!-- Its top is 190 m over the lake, and one sees 300 m in it. -->
  <Uniform name="mist" a="290" b="300" />
  <Uniform name="mistSoftness" a="0.5" />
</Material>
