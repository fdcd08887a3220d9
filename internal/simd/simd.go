// Package simd says whether to run the vector kernels or their Go twins. Both give the same bits.
package simd

import "golang.org/x/sys/cpu"

// Available reports whether the kernels are built in and this processor can run them.
// The build tag purego leaves them out.
var Available = built && cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasPOPCNT

// Enabled selects the kernels. Only tests change it, to compare the two paths.
var Enabled = Available
