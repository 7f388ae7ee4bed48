// Package storagetest holds the tests that put every kind of file that the
// program writes through a full disk, a read-only folder and a kill.
package storagetest
