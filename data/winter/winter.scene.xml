<!-- The demo's valley in winter. Only XML differs: the heights and textures are the same. -->
<Group>
  <Terrain heightmap="height.png" material="winter.material.xml" sx="4096" sy="1400" sz="4096" />
  <Sky material="frost.material.xml" />
  <Water material="cold.material.xml" ty="100" />
  <Forest material="laden.material.xml" mesh="meshes/spruce.obj" layer="snow">
    <Tree tx="570.5" tz="3245" sx="0.16" sy="0.14" sz="0.16" />
    <Tree tx="573.5" tz="3245.5" ry="90" sx="0.1" sy="0.08" sz="0.1" />
    <Tree tx="582" tz="3235" ry="200" sx="0.24" sy="0.22" sz="0.24" />
  </Forest>
  <Camera tx="563" ty="103.4" tz="3260" rx="1" ry="-48" />
</Group>
