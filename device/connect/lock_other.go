//go:build !unix

package connect

// lock has nothing to do: Windows opens a port for one program only.
func lock(string) (unlock func(), err error) { return func() {}, nil }
