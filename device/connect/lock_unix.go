//go:build unix

package connect

import (
	"errors"

	"golang.org/x/sys/unix"
)

// lock takes the advisory lock that terminal programs use. The serial library's
// own exclusive mode doesn't hold against root.
func lock(name string) (unlock func(), err error) {
	fd, err := unix.Open(name, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	unlock = func() { _ = unix.Close(fd) }
	if err := unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		unlock()
		return nil, unix.EBUSY
	}
	return unlock, nil
}
