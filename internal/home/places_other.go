//go:build !windows

package home

// StartFolder is where to look for the user's files first.
func StartFolder() string { return "." }

// OtherDrives returns none, since all drives are in one tree here.
func OtherDrives(string) []string { return nil }

// TypedPath changes nothing, since any character may be part of a name here.
func TypedPath(text string) string { return text }
