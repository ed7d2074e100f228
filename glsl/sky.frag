// Adds the sun or the moon, the stars and the clouds to the dome's gradient.

uniform sampler2D uClouds;
uniform vec3 uSunDirection;
uniform vec4 uSunDisc;    // colour, 1 / (1 - the cosine of its radius)
uniform vec3 uHaloColor;
uniform vec3 uCloudColor;
uniform vec3 uCloudShade;
uniform vec2 uCloudCover; // the density at which cloud starts, 1 / the width of its edge

in vec4 vDirection;
in vec3 vColor;
in vec2 vCloud;
out vec4 oColor;

#ifdef STARS
uniform vec2 uStars; // their brightness, pixels per radian

const float STAR_CELLS = 70.0; // per radian

// Space is cut into cubes, each with one star. Only those that lie close to the unit sphere show.
vec3 starlight(vec3 direction) {
    vec3 cell = floor(direction * STAR_CELLS);
    vec3 chance = fract(cell * vec3(0.1373, 0.2719, 0.3137));
    chance = fract(chance * (dot(chance, chance.zxy + 17.0) + 41.0));
    chance = fract(chance.yzx * (dot(chance, vec3(23.0, 29.0, 37.0)) + 13.0));
    vec3 star = cell + 0.25 + 0.5 * chance;
    float magnitude = fract(dot(chance, vec3(91.0, 57.0, 33.0)));
    magnitude *= magnitude * magnitude;
    // About a pixel wide, so that it neither flickers nor fills its cell.
    float pixels = length(direction - normalize(star)) * max(uStars.y, STAR_CELLS * 5.0);
    float shine = max(1.0 - pixels * 0.85, 0.0) * step(abs(length(star) - STAR_CELLS), 0.2);
    return mix(vec3(0.75, 0.85, 1.0), vec3(1.0, 0.9, 0.75), chance.x) * (shine * (0.16 + magnitude * magnitude) * uStars.x);
}
#endif

void main() {
    vec3 direction = normalize(vDirection.xyz);
    float aboveHaze = clamp(vDirection.w * 7.0, 0.0, 1.0);
    // The squared angle from the sun's centre, in radii.
    float fromSun = (1.0 - dot(direction, uSunDirection)) * uSunDisc.w;
    vec3 sun = uSunDisc.rgb * clamp((1.15 - fromSun) * 3.0, 0.0, 1.0) + uHaloColor * (0.5 / (1.0 + fromSun * 0.06));
    vec3 color = vColor + sun * min(aboveHaze * 6.0, 1.0);
#ifdef STARS
    color += starlight(direction) * aboveHaze;
#endif

#if defined(PAINTED_CLOUDS)
    vec4 painted = texture(uClouds, vCloud);
    color = mix(color, painted.rgb * uCloudColor, painted.a * aboveHaze);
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
    cloud += uHaloColor * 0.3 / (1.0 + fromSun * 0.004);
    color = mix(color, cloud, smoothstep(0.0, 1.0, depth) * aboveHaze * 0.95);
#endif
    oColor = vec4(color, 1.0);
}
