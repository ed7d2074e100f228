<Material link="bare.material.xml">
  <Shader source="baseline.shader" />
</Material>
