package system

import "context"

func (s *System) pace(x []float64) float64                { return 1 }
func (s *System) Trajectory(x []float64) [][]float64      { return nil }
func (s *System) LimitCycles(ctx context.Context) []Orbit { return nil }
