// Package draw holds the generator and the samplers behind package stoch, each as
// plain Go for one lane and, where it pays, as vector kernels that give the same bits.
package draw

// The constants of Philox4x32 (Salmon, Moraes, Dror and Shaw 2011).
const (
	// Rounds is the fewest with which its authors found it to pass all of BigCrush.
	Rounds = 7
	Mul0   = 0xd2511f53
	Mul1   = 0xcd9e8d57
	Bump0  = 0x9e3779b9
	Bump1  = 0xbb67ae85
)

// A Site is the address of one draw. Its random bits are a pure function of it.
type Site struct {
	Key             uint64
	Replicate, Step uint32
}

// maxAttempts bounds each rejection loop. No attempt fails with a probability above 0.3,
// so all of them do with one below 1e-66.
const maxAttempts = 128

// uniforms returns two independent uniform numbers in (0, 1). A draw that needs more counts its attempts,
// and one that is built from several variates gives each of them a part.
func (s Site) uniforms(attempt, part uint32) (u, v float64) {
	first, second := philox(s.Key, s.Replicate, s.Step, attempt, part)
	return uniform(first), uniform(second)
}

// uniform returns the middle of one of 2⁵² equal cells, so that it is never 0 or 1 and 1-u is exact.
func uniform(bits uint64) float64 { return float64((float64(int64(bits>>12)) + 0.5) * 0x1p-52) }

// philox returns the four output words in two pairs, the earlier word of each in the high half.
func philox(key uint64, c0, c1, c2, c3 uint32) (first, second uint64) {
	k0, k1 := uint32(key), uint32(key>>32)
	for range Rounds {
		p0, p1 := Mul0*uint64(c0), Mul1*uint64(c2)
		c0, c1, c2, c3 = uint32(p1>>32)^c1^k0, uint32(p1), uint32(p0>>32)^c3^k1, uint32(p0)
		k0, k1 = k0+Bump0, k1+Bump1
	}
	return uint64(c0)<<32 | uint64(c1), uint64(c2)<<32 | uint64(c3)
}

// Uniform returns a uniform number in (0, 1).
func (s Site) Uniform() float64 {
	u, _ := s.uniforms(0, 0)
	return u
}
