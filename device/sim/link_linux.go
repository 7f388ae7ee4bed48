package sim

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"
)

// timestampSlack allows for file systems that round the time of a link down.
const timestampSlack = 2 * time.Second

func createLink(link, device string) error {
	if isAbandoned(link, device) {
		if err := os.Remove(link); err != nil {
			return fmt.Errorf("replace the old link: %w", err)
		}
	}
	err := os.Symlink(device, link)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists; choose another path, or stop the simulator that uses it", link)
	}
	if err != nil {
		return fmt.Errorf("link to the pseudo-terminal: %w", err)
	}
	return nil
}

// isAbandoned reports whether link is a symbolic link whose target is gone.
// The number of a killed simulator's terminal is soon given out again, so a
// terminal that is younger than the link counts as gone too.
func isAbandoned(link, ownDevice string) bool {
	target, err := os.Readlink(link)
	if err != nil {
		return false
	}
	var device unix.Stat_t
	if err := unix.Stat(link, &device); err != nil {
		return errors.Is(err, fs.ErrNotExist)
	}
	if target == ownDevice {
		return true
	}
	info, err := os.Lstat(link)
	return err == nil && filepath.Dir(target) == filepath.Dir(ownDevice) &&
		time.Unix(device.Ctim.Unix()).Sub(info.ModTime()) > timestampSlack
}

// removeLink leaves alone whatever someone else has since put at that path.
func removeLink(link, device string) {
	if target, err := os.Readlink(link); err == nil && target == device {
		_ = os.Remove(link)
	}
}
