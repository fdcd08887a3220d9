package study

// Handle holds a study where a public package can pass it around without showing it.
type Handle struct{ study *Study }

// Handle returns a handle of the study.
func (st *Study) Handle() *Handle { return &Handle{st} }

// Study returns the study of a handle.
func (h *Handle) Study() *Study { return h.study }
