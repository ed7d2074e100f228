<Terrain heightmap="builtin:height.png" material="bare.material.xml" sx="4096" sy="1400" sz="4096" />
