<Terrain heightmap="builtin:height.png" material="baseline.material.xml" sx="4096" sy="1400" sz="4096" />
