<!-- The demo's valley, filled with mist. It is at its best at 7 o'clock. -->
<Group>
  <Terrain heightmap="height.png" material="terrain.material.xml" sx="4096" sy="1400" sz="4096" />
  <Sky material="mist.material.xml" />
  <Water material="water.material.xml" ty="100" />
  <Water material="tarn.material.xml" ty="412">
    <Area tx="990" tz="1515" sx="176" sz="112" />
  </Water>
  <GroundCover material="meadow.material.xml" layer="grass" />
  <GroundCover material="boulders.material.xml" layer="scree" />
  <GroundCover material="boulders.material.xml" layer="sand" />
  <GroundCover material="ferns.material.xml" layer="litter" />
  <GroundCover material="reeds.material.xml" />
  <GroundCover material="rubble.material.xml" layer="scree" />
  <GroundCover material="rubble.material.xml" layer="rock" />
  <Forest material="spruces.material.xml" mesh="meshes/spruce.obj" layer="grass" />
  <Forest material="birches.material.xml" mesh="meshes/birch.obj" layer="grass" />
  <Forest material="pines.material.xml" mesh="meshes/pine.obj" layer="grass" />
  <Forest material="dead-trees.material.xml" mesh="meshes/dead-tree.obj" layer="grass" />
  <Forest material="bushes.material.xml" mesh="meshes/bush.obj" layer="grass" />
  <Forest material="logs.material.xml" mesh="meshes/log.obj" layer="grass" />
  <Forest material="outcrops.material.xml" mesh="meshes/outcrop.obj" layer="rock" />
  <Camera tx="900" ty="620" tz="3500" rx="-5" ry="-42" />
</Group>
