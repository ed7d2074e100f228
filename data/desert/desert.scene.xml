<!-- The demo's valley as a desert. Only XML differs: the heights and textures are the same. -->
<Group>
  <Terrain heightmap="height.png" material="desert.material.xml" sx="4096" sy="1400" sz="4096" />
  <Sky material="dust.material.xml" />
  <Water material="oasis.material.xml" ty="98" />
  <GroundCover material="scrub.material.xml" layer="dirt" />
  <Forest material="cacti.material.xml" mesh="meshes/cactus.obj" layer="dirt">
    <Tree tx="572.4" tz="3243.5" ry="40" sx="0.7" sy="0.7" sz="0.7" />
    <Tree tx="591" tz="3241" ry="160" sx="0.8" sy="0.8" sz="0.8" />
  </Forest>
  <DistanceBlur material="heat.material.xml" />
  <Camera tx="563" ty="103.4" tz="3260" rx="3" ry="-48" />
</Group>
