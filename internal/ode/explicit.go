package ode

import "math"

// dormandPrince makes a trial step by Dormand and Prince's method of order 5, whose error is
// estimated by one of order 4. Each product is rounded by itself, so that none is fused with a sum.
func (s *Solver) dormandPrince(h float64) {
	x := s.x
	n := len(x)
	y, gap := s.y[:n], s.gap[:n]
	k1, k2, k3, k4, k5, k6, k7 := s.k[0][:n], s.k[1][:n], s.k[2][:n], s.k[3][:n], s.k[4][:n], s.k[5][:n], s.k[6][:n]
	for i := range x {
		y[i] = x[i] + float64(h*(1./5*k1[i]))
	}
	s.slope(float64(h*(1./5)), y, s.k[1])
	for i := range x {
		y[i] = x[i] + float64(h*(float64(3./40*k1[i])+float64(9./40*k2[i])))
	}
	s.slope(float64(h*(3./10)), y, s.k[2])
	for i := range x {
		y[i] = x[i] + float64(h*(float64(44./45*k1[i])-float64(56./15*k2[i])+float64(32./9*k3[i])))
	}
	s.slope(float64(h*(4./5)), y, s.k[3])
	for i := range x {
		y[i] = x[i] + float64(h*(float64(19372./6561*k1[i])-float64(25360./2187*k2[i])+float64(64448./6561*k3[i])-float64(212./729*k4[i])))
	}
	s.slope(float64(h*(8./9)), y, s.k[4])
	for i := range x {
		y[i] = x[i] + float64(h*(float64(9017./3168*k1[i])-float64(355./33*k2[i])+float64(46732./5247*k3[i])+
			float64(49./176*k4[i])-float64(5103./18656*k5[i])))
	}
	s.slope(h, y, s.k[5])
	apart := 0.0 // of the last two states, which are at the same time
	for i := range x {
		end := x[i] + float64(h*(float64(35./384*k1[i])+float64(500./1113*k3[i])+float64(125./192*k4[i])-
			float64(2187./6784*k5[i])+float64(11./84*k6[i])))
		apart, y[i] = apart+math.Abs(end-y[i]), end
	}
	s.slope(h, y, s.k[6])
	response := 0.0
	for i := range x {
		gap[i] = h * (float64(71./57600*k1[i]) - float64(71./16695*k3[i]) + float64(71./1920*k4[i]) -
			float64(17253./339200*k5[i]) + float64(22./525*k6[i]) - float64(1./40*k7[i]))
		response += math.Abs(k7[i] - k6[i])
	}
	s.speed = response / apart
}

// judgeStiffness chooses the method after a good step. A step that follows the solution to a fine
// tolerance is much shorter than the system's time of response. One that is not is held back by
// something which has already died away, and an implicit method can ignore that.
func (s *Solver) judgeStiffness(h float64) {
	const (
		strain     = 0.5 // step × speed
		patience   = 15  // steps
		worthwhile = 10  // steps still to go
	)
	if s.Pace.stiff == (h*s.speed > strain) {
		s.Pace.doubts = max(s.Pace.doubts-1, 0)
		return
	}
	if s.Pace.doubts++; s.Pace.doubts < patience {
		return
	}
	if s.Pace.stiff || s.sys.Jacobian != nil && len(s.x) <= MostImplicit && s.span-s.done > worthwhile*h {
		s.Pace.stiff, s.Pace.doubts = !s.Pace.stiff, 0
	}
}
