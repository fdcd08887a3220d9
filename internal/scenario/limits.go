package scenario

// Limits on a scenario. Each is far above real use, and is there so that a slip or a damaged file
// gets a message at once instead of filling the memory. docs/limits.md lists them.
const (
	MaxFileBytes  = 8 << 20
	MaxExtends    = 20
	MaxStages     = 10_000
	MaxSteps      = 10_000_000
	MaxReplicates = 100_000_000
	MaxArms       = 1_000_000 // cases × policies × sweep points
	MaxVariants   = 10_000    // cases × policies
	MaxWork       = 1e13      // arms × replicates × steps
	MaxHeld       = 250e6     // cases × policies × metrics × replicates: exact quantiles need them all at once
	MaxSummaries  = 20e6      // arms × metrics
	MaxTraced     = 20e6      // cases × policies × trajectories × steps
	MaxSeed       = 1<<53 - 1 // R and JSON hold larger whole numbers inexactly
)
