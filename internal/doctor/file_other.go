//go:build !unix

package doctor

import "io/fs"

// A port is no file here, so none of these is asked.

func permits(string) bool         { return false }
func groupOf(fs.FileInfo) int     { return 0 }
func lockName(fs.FileInfo) string { return "" }
