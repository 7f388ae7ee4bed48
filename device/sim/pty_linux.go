package sim

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

func (c *Controller) servePTY(ctx context.Context, link string, ready func()) error {
	t, err := openTerminal()
	if err != nil {
		return fmt.Errorf("open a pseudo-terminal: %w", err)
	}
	defer t.close()
	if err := createLink(link, t.slave.Name()); err != nil {
		return err
	}
	defer removeLink(link, t.slave.Name())
	if ready != nil {
		ready()
	}
	defer context.AfterFunc(ctx, func() { _ = t.master.Close() })()
	if err := c.serveStream(ctx, t.master, t.send); err != nil && ctx.Err() == nil {
		return fmt.Errorf("read the pseudo-terminal: %w", err)
	}
	return nil
}

// terminal is a pseudo-terminal that outlasts its clients.
type terminal struct {
	master  *os.File // non-blocking, so that Close interrupts Read
	slave   *os.File // held open, or the master would fail between clients
	closes  *os.File // inotify events of clients closing the slave; may be nil
	watcher sync.WaitGroup
}

func openTerminal() (*terminal, error) {
	blocking, slave, err := pty.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = blocking.Close() }()
	fd, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, errors.Join(err, slave.Close())
	}
	_, rawErr := term.MakeRaw(int(slave.Fd()))
	if err := errors.Join(rawErr, unix.SetNonblock(fd, true)); err != nil {
		return nil, errors.Join(err, unix.Close(fd), slave.Close())
	}
	t := &terminal{master: os.NewFile(uintptr(fd), blocking.Name()), slave: slave}
	t.unlockAfterClients()
	return t, nil
}

// unlockAfterClients lifts exclusive mode whenever a client closes the slave.
// A real port does so itself; here a killed client would lock out all others.
// Serving goes on without this if the user has run out of inotify instances.
func (t *terminal) unlockAfterClients() {
	fd, err := unix.InotifyInit1(unix.IN_CLOEXEC | unix.IN_NONBLOCK)
	if err != nil {
		return
	}
	t.closes = os.NewFile(uintptr(fd), "inotify")
	if _, err := unix.InotifyAddWatch(fd, t.slave.Name(), unix.IN_CLOSE); err != nil {
		return
	}
	t.watcher.Go(func() {
		events := make([]byte, 1024)
		for {
			if _, err := t.closes.Read(events); err != nil {
				return
			}
			_ = unix.IoctlSetInt(int(t.slave.Fd()), unix.TIOCNXCL, 0)
		}
	})
}

// send drops what the terminal has no room for, as a serial line would.
func (t *terminal) send(reply string) {
	conn, err := t.master.SyscallConn()
	if err != nil {
		return
	}
	_ = conn.Control(func(fd uintptr) { _, _ = unix.Write(int(fd), []byte(reply)) })
}

func (t *terminal) close() {
	if t.closes != nil {
		_ = t.closes.Close()
	}
	t.watcher.Wait()
	_ = t.master.Close()
	_ = t.slave.Close()
}
