/* The released keys and field names. Add lines; never change or remove one.
 * Define the macros of the kinds that you want before including this. */

#ifdef MESH_RESULT
MESH_RESULT("dim")
MESH_RESULT("nodes")
MESH_RESULT("cells")
MESH_RESULT("volume")
MESH_RESULT("boundaries")
#undef MESH_RESULT
#endif

#ifdef SETTING
SETTING("viscosity")
SETTING("surface_tension")
SETTING("density")
SETTING("inertia")
SETTING("target_volume")
SETTING("hold_volume")
SETTING("pressure_offset")
SETTING("load")
SETTING("method")
SETTING("step_size")
SETTING("tolerance")
SETTING("max_iterations")
SETTING("threads")
SETTING("time_tolerance")
SETTING("max_time_step")
SETTING("time")
SETTING("accuracy")
SETTING("memory_limit")
SETTING("tracer_diffusivity")
SETTING("tracer_seed")
SETTING("tracer_drift_x")
SETTING("tracer_drift_y")
SETTING("tracer_drift_z")
SETTING("order")
SETTING("check_stability")
SETTING("travel")
#undef SETTING
#endif

#ifdef RESULT
RESULT("volume")
RESULT("surface_area")
RESULT("centroid_x")
RESULT("centroid_y")
RESULT("centroid_z")
RESULT("mean_pressure")
RESULT("rms_speed")
RESULT("max_speed")
RESULT("cells")
RESULT("nodes")
RESULT("dim")
RESULT("geometry")
RESULT("min_cell_quality")
RESULT("iterations")
RESULT("residual")
RESULT("converged")
RESULT("load_carried")
RESULT("travel_speed_x")
RESULT("travel_speed_y")
RESULT("travel_speed_z")
RESULT("time_steps")
RESULT("remeshings")
RESULT("factorisations")
RESULT("back_substitutions")
RESULT("callback_points")
RESULT("seconds_assembly")
RESULT("seconds_factor")
RESULT("seconds_solve")
RESULT("seconds_mesh")
RESULT("seconds_callbacks")
RESULT("tracers")
RESULT("tracer_steps")
RESULT("warnings")
RESULT("stable")
#undef RESULT
#endif

#ifdef BOUNDARY_SETTING
BOUNDARY_SETTING("contact_angle")
BOUNDARY_SETTING("advancing_angle")
BOUNDARY_SETTING("receding_angle")
BOUNDARY_SETTING("slip_length")
BOUNDARY_SETTING("line_friction")
BOUNDARY_SETTING("cox_voinov")
BOUNDARY_SETTING("sharp_edge")
BOUNDARY_SETTING("pressure")
BOUNDARY_SETTING("reservoir")
BOUNDARY_SETTING("velocity_x")
BOUNDARY_SETTING("velocity_y")
BOUNDARY_SETTING("velocity_z")
BOUNDARY_SETTING("follows_surface")
#undef BOUNDARY_SETTING
#endif

#ifdef BOUNDARY_RESULT
BOUNDARY_RESULT("kind")
BOUNDARY_RESULT("area")
BOUNDARY_RESULT("flow_rate")
BOUNDARY_RESULT("force_x")
BOUNDARY_RESULT("force_y")
BOUNDARY_RESULT("force_z")
#undef BOUNDARY_RESULT
#endif

#ifdef SURFACE_FIELD
SURFACE_FIELD("position")
SURFACE_FIELD("normal")
SURFACE_FIELD("curvature")
SURFACE_FIELD("velocity")
SURFACE_FIELD("pressure")
SURFACE_FIELD("normal_stress")
SURFACE_FIELD("shear_stress")
#undef SURFACE_FIELD
#endif

#ifdef MESH_FIELD
MESH_FIELD("position")
MESH_FIELD("velocity")
MESH_FIELD("pressure")
#undef MESH_FIELD
#endif

#ifdef CONTACT_FIELD
CONTACT_FIELD("position")
CONTACT_FIELD("angle")
#undef CONTACT_FIELD
#endif

#ifdef MODE_FIELD
MODE_FIELD("displacement")
MODE_FIELD("velocity")
MODE_FIELD("displacement_imag")
MODE_FIELD("velocity_imag")
#undef MODE_FIELD
#endif

#ifdef TRACER_FIELD
TRACER_FIELD("position")
TRACER_FIELD("group")
#undef TRACER_FIELD
#endif

#ifdef SAMPLE_FIELD
SAMPLE_FIELD("velocity")
SAMPLE_FIELD("pressure")
#undef SAMPLE_FIELD
#endif
