//go:build !purego

package simd

const built = true
