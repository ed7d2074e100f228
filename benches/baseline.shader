[[FX]]
// The yardstick of docs/performance.md: the textbook material, with all 13 fetches at every pixel.

sampler2D heightNormMap = sampler_state { Address = Clamp; };
sampler2D grassMap;
sampler2D dirtMap;
sampler2D rockMap;
sampler2D snowMap;
float4 grassData;
float4 dirtData;
float4 rockData;
float4 snowData;
float4 sunDir;
float4 texScale;

context AMBIENT {
    VertexShader = compile GLSL VERTEX;
    PixelShader = compile GLSL PIXEL;
}

[[VERTEX]]
#include "utilityLib/vertCommon.glsl"
uniform mat4 viewProjMat;
uniform vec4 terBlockParams;
attribute vec3 vertPos;
attribute float terHeight;
varying vec4 place; // in the unit cube, then the world's height

void main() {
    vec3 unit = vec3(vertPos.xz * terBlockParams.z + terBlockParams.xy, terHeight).xzy;
    vec4 world = calcWorldPos(vec4(unit, 1.0));
    place = vec4(unit, world.y);
    gl_Position = viewProjMat * world;
}

[[PIXEL]]
uniform sampler2D heightNormMap, grassMap, dirtMap, rockMap, snowMap;
uniform vec4 grassData, dirtData, rockData, snowData, sunDir, texScale;
varying vec4 place;

// The weighted colour of one layer, and its weight.
vec4 layer(sampler2D map, vec4 ranges, vec2 heightAndSlope, vec3 planes) {
    vec2 offCentre = (2.0 * heightAndSlope - ranges.xz - ranges.yw) / (ranges.yw - ranges.xz);
    vec2 weights = max(1.0 - offCentre * offCentre, 0.001) * step(abs(offCentre), vec2(1.0));
    vec3 at = place.xyz * texScale.x;
    mat3 colours = mat3(texture2D(map, at.yz).rgb, texture2D(map, at.xz).rgb, texture2D(map, at.xy).rgb);
    return vec4(colours * planes, 1.0) * weights.x * weights.y;
}

void main() {
    vec2 across = texture2D(heightNormMap, place.xz).ba * 2.0 - 1.0;
    vec3 normal = vec3(across.x, sqrt(max(1.0 - dot(across, across), 0.0)), across.y);
    vec3 planes = max(abs(normal) - 0.2, 0.0);
    planes /= planes.x + planes.y + planes.z;
    vec2 here = vec2(place.w, 1.0 - normal.y);
    vec4 sum = layer(grassMap, grassData, here, planes) + layer(dirtMap, dirtData, here, planes)
             + layer(rockMap, rockData, here, planes) + layer(snowMap, snowData, here, planes);
    float light = 0.5 + 0.5 * max(-dot(normal, normalize(sunDir.xyz)), 0.0);
    gl_FragColor = vec4(sum.rgb / sum.a * light, 1.0);
}
