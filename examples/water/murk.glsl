// What a colour becomes through some metres of water. Red is absorbed first.

uniform vec3 uDeepColor;

// How fast water absorbs red, green and blue, for each metre.
const vec3 ABSORPTION = vec3(0.3, 0.14, 0.14);

vec3 throughWater(vec3 color, float metres) {
    return mix(uDeepColor, color, exp(-metres * ABSORPTION));
}
