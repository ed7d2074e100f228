// The cross-fade. Each pixel of the screen has a fixed threshold, and belongs to a tree's billboard once the
// billboard's share passes the threshold. The mesh keeps exactly the other pixels. So a fading tree is never
// see-through, and needs neither blending nor sorting.

// A Bayer matrix: the order in which the pixels of each 4 x 4 block change over, spread as evenly as can be.
const int BAYER[16] = int[](
     0,  8,  2, 10,
    12,  4, 14,  6,
     3, 11,  1,  9,
    15,  7, 13,  5);

// Whether this pixel is the billboard's. No pixel is at a share of 0, and every pixel is at a share of 1.
bool isBillboardPixel(float billboardShare) {
    ivec2 inBlock = ivec2(gl_FragCoord.xy) % 4;
    float threshold = (float(BAYER[inBlock.y * 4 + inBlock.x]) + 0.5) / 16.0;
    return billboardShare > threshold;
}
