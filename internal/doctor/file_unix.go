//go:build unix

package doctor

import (
	"fmt"
	"io/fs"
	"syscall"

	"golang.org/x/sys/unix"
)

// permits asks the kernel, so that access lists count too. That doesn't open the file.
func permits(path string) bool { return unix.Access(path, unix.R_OK|unix.W_OK) == nil }

func groupOf(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Gid) }

// lockName is how /proc/locks names a file.
func lockName(info fs.FileInfo) string {
	stat := info.Sys().(*syscall.Stat_t)
	disk := uint64(stat.Dev) //nolint:unconvert // it is narrower on macOS
	return fmt.Sprintf("%02x:%02x:%d", unix.Major(disk), unix.Minor(disk), stat.Ino)
}
