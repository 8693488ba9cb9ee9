"""The right answers. A time counts only if the solver reached them."""

from runner import Failure, Figures

KEYS_2D = ("centroid_x", "centroid_y", "surface_area", "rms_speed")
KEYS_3D = ("centroid_x", "centroid_z", "surface_area", "rms_speed")
ANSWERS = {
    "vortex": dict(zip(KEYS_2D, (-0.202061, 0.423104, 3.280583, 0.161894), strict=True)),
    "weak": dict(zip(KEYS_2D, (0.192028, 0.434589, 3.271237, 0.102453), strict=True)),
    "fast": dict(zip(KEYS_2D, (-0.198727, 0.414218, 3.399388, 0.392758), strict=True)),
    "axi-jet": dict(zip(KEYS_2D[1:], (0.399910, 6.318072, 0.0273216), strict=True)),
    "vortex-3d": dict(zip(KEYS_3D, (-0.06370, 0.37773, 6.30917, 0.08505), strict=True)),
    "spreading": {"base_radius": 1.12925, "centroid_y": 0.32870},
}


def checked(case: str, figures: Figures) -> Figures:
    absolute = 3e-4 if case in ("vortex-3d", "spreading") else 1e-4
    in_speed = 1e-2 if case == "vortex-3d" else 1e-3
    for key, right in ANSWERS[case].items():
        tolerance = in_speed * right if key == "rms_speed" else absolute
        if not abs(figures[key] - right) <= tolerance:
            raise Failure(f"{case} gave {key} = {figures[key]:.6f}, not {right}")
    return figures
