package store

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"slices"
	"sync"
)

const sinkBytes = 256 << 10

// sink buffers, counts and hashes what goes into one file. It remembers its first error, because
// Arrow's writers do not always pass one on.
type sink struct {
	name string
	file diskFile
	size int64
	err  error

	buffer, spare []byte
	hash          hash.Hash
	// overlap lets one buffer be hashed on another core while the next is filled.
	overlap bool
	hashing sync.WaitGroup
}

func newSink(name string, file diskFile, overlap bool) *sink {
	return &sink{name: name, file: file, hash: sha256.New(), overlap: overlap}
}

func (s *sink) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0 && s.err == nil; {
		if len(s.buffer)+len(rest) > max(cap(s.buffer), sinkBytes/16) { // a file that is not small: grow once
			s.buffer = slices.Grow(s.buffer, sinkBytes-len(s.buffer))
		}
		n := min(len(rest), sinkBytes-len(s.buffer))
		s.buffer, rest = append(s.buffer, rest[:n]...), rest[n:]
		if len(s.buffer) == sinkBytes {
			s.flush()
		}
	}
	if s.err != nil {
		return 0, s.err
	}
	s.size += int64(len(p))
	return len(p), nil
}

// Tell returns the number of bytes written.
func (s *sink) Tell() int64 { return s.size }

func (s *sink) flush() {
	full := s.buffer
	s.hashing.Wait()
	if s.overlap {
		s.hashing.Go(func() { s.hash.Write(full) })
		s.buffer, s.spare = s.spare, full
	} else {
		s.hash.Write(full)
	}
	s.buffer = s.buffer[:0]
	_, s.err = s.file.Write(full)
}

// finish writes what is buffered, and describes the whole file.
func (s *sink) finish() (Checksum, error) {
	if s.err == nil {
		s.flush()
	}
	s.hashing.Wait()
	return Checksum{Path: s.name, Bytes: s.size, SHA256: hex.EncodeToString(s.hash.Sum(nil))}, s.err
}
