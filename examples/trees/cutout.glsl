// A texel of the mesh's texture with less alpha than this is a hole. The limit is below a half, since mipmaps
// average thin twigs away.
const float LEAST_ALPHA = 0.35;
