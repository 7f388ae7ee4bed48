package connect

import (
	"context"
	"fmt"
	"io"
	"net"
	"path/filepath"
	"strings"

	"stagewright/internal/atomicfile"
	"stagewright/internal/home"
)

// lockedConn is a connection to a device server together with its locks.
type lockedConn struct {
	io.ReadWriteCloser
	unlocks []func()
}

// dialAlone refuses a device server that a program with the same data folder is connected to.
// Many servers take a second client, and then each would read the other's replies.
func dialAlone(ctx context.Context, address, dataFolder string) (io.ReadWriteCloser, error) {
	if dataFolder == "" {
		return dial(ctx, address)
	}
	c := &lockedConn{}
	lockOf := func(name string) string {
		return filepath.Join(dataFolder, "locks", "tcp-"+home.SafeName(strings.ToLower(name)))
	}
	take := func(name string) error {
		unlock, free := atomicfile.TryLock(lockOf(name))
		if !free {
			return fmt.Errorf("tcp://%s is busy: another Stagewright is connected to it; disconnect that one, and try again", address)
		}
		c.unlocks = append(c.unlocks, unlock)
		return nil
	}
	// The name is locked before dialling, since some servers drop their client for a new one.
	err := take(address)
	if err == nil {
		c.ReadWriteCloser, err = dial(ctx, address)
	}
	// Only now is it known which server a host name stands for.
	if conn, is := c.ReadWriteCloser.(net.Conn); is && lockOf(conn.RemoteAddr().String()) != lockOf(address) {
		err = take(conn.RemoteAddr().String())
	}
	if err != nil {
		_ = c.Close()
		return nil, err
	}
	return c, nil
}

func (c *lockedConn) Close() error {
	for _, unlock := range c.unlocks {
		defer unlock()
	}
	if c.ReadWriteCloser == nil {
		return nil
	}
	return c.ReadWriteCloser.Close()
}
