<Material>
  <Uniform name="blurRange" a="900" b="2500" />
  <Uniform name="blurStrength" a="0.6" />
</Material>
