// The rectangle that a picture of the tree covers, in the tree's own space. Baking projects the mesh onto this
// rectangle, and a billboard's quad is this rectangle, so the billboard stands exactly where the mesh does.

// The point of the tree that is in the centre of every picture.
const vec3 TREE_MIDDLE = vec3(0.0, 0.5, 0.0);
// Half the picture's height when seen from the side. The trunk reaches a little below the root.
const float HALF_HEIGHT = 0.53;
// How far the longest branch reaches from the trunk, with a little to spare.
const float CROWN_RADIUS = 0.25;

struct Picture {
    vec3 right;    // a unit vector
    vec3 up;       // a unit vector
    vec3 toEye;    // a unit vector
    vec2 halfSize; // along `right` and `up`
};

// The picture for an eye on the tree's +z side, `elevation` radians above the horizontal.
Picture pictureFrom(float elevation) {
    Picture picture;
    picture.right = vec3(1.0, 0.0, 0.0);
    picture.up = vec3(0.0, cos(elevation), -sin(elevation));
    picture.toEye = vec3(0.0, sin(elevation), cos(elevation));
    // The picture fits a cylinder around the tree. The tree then fills the pictures from neighbouring
    // elevations alike, and blending two pictures shows no double image.
    picture.halfSize = vec2(CROWN_RADIUS, HALF_HEIGHT * cos(elevation) + CROWN_RADIUS * sin(elevation));
    return picture;
}
