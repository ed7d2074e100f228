// Adds the sun and the clouds to the dome's gradient.

uniform sampler2D uClouds;
uniform vec3 uSunDirection;
uniform vec4 uSunDisc;    // colour, 1 / (1 - the cosine of its radius)
uniform vec3 uCloudColor;
uniform vec3 uCloudShade;
uniform vec2 uCloudCover; // the density at which cloud starts, 1 / the width of its edge

in vec4 vDirection;
in vec3 vColor;
in vec2 vCloud;
out vec4 oColor;

void main() {
    vec3 direction = normalize(vDirection.xyz);
    float aboveHaze = clamp(vDirection.w * 7.0, 0.0, 1.0);
    // The squared angle from the sun's centre, in radii.
    float fromSun = (1.0 - dot(direction, uSunDirection)) * uSunDisc.w;
    float sun = clamp((1.15 - fromSun) * 3.0, 0.0, 1.0) + 0.5 / (1.0 + fromSun * 0.06);
    vec3 color = vColor + uSunDisc.rgb * sun * min(aboveHaze * 6.0, 1.0);

#if defined(PAINTED_CLOUDS)
    vec4 painted = texture(uClouds, vCloud);
    color = mix(color, painted.rgb, painted.a * aboveHaze);
#elif defined(CLOUDS)
    float depth = (texture(uClouds, vCloud).r - uCloudCover.x) * uCloudCover.y;
#ifdef CLOUD_LIGHTING
    // Cloud on the sun's side shades this one.
    float blocking = (texture(uClouds, vCloud + uSunDirection.xz * 0.014).r - uCloudCover.x) * uCloudCover.y;
#else
    float blocking = depth;
#endif
    float shade = max(blocking * 0.9 - depth * 0.55, 0.0);
    vec3 cloud = mix(uCloudColor, uCloudShade, shade / (0.8 + shade) * 1.4);
    cloud += uSunDisc.rgb * 0.3 / (1.0 + fromSun * 0.004);
    color = mix(color, cloud, smoothstep(0.0, 1.0, depth) * aboveHaze * 0.95);
#endif
    oColor = vec4(color, 1.0);
}
