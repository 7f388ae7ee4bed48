// Package childtest runs a test a second time in a process of its own, which
// can be limited, killed, or set against another.
package childtest

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
)

const (
	variable = "STAGEWRIGHT_TEST_CHILD"
	ready    = "the child is ready\n"
)

// Arguments returns what Start was given, or nil in the parent.
func Arguments() []string {
	if text, is := os.LookupEnv(variable); is {
		return strings.Split(text, "\n")
	}
	return nil
}

// Pause lets the parent's Paused return, and waits for its Resume or its end.
func Pause() {
	fmt.Print(ready)
	_, _ = os.Stdin.Read(make([]byte, 1))
}

// Child is a running child. It is killed when the test ends.
type Child struct {
	t       *testing.T
	command *exec.Cmd
	in      io.Closer
	out     *bufio.Reader
	said    string
}

// Start runs the top-level test of t in a new process.
func Start(t *testing.T, arguments ...string) *Child {
	t.Helper()
	name, _, _ := strings.Cut(t.Name(), "/")
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	c := &Child{t: t, command: exec.Command(program, "-test.run=^"+name+"$", "-test.v", "-test.timeout=5m")}
	c.command.Env = append(os.Environ(), variable+"="+strings.Join(arguments, "\n"), "GORACE=atexit_sleep_ms=0")
	out, err := c.command.StdoutPipe()
	if c.command.Stderr = c.command.Stdout; err == nil {
		c.in, err = c.command.StdinPipe()
	}
	if err == nil {
		err = c.command.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	c.out = bufio.NewReader(out)
	t.Cleanup(c.Kill)
	return c
}

// Paused waits until the child calls Pause. If the child has skipped the test, so does the parent.
func (c *Child) Paused() *Child {
	c.t.Helper()
	for !strings.HasSuffix(c.said, ready) {
		line, err := c.out.ReadString('\n')
		if c.said += line; err != nil && strings.Contains(c.said, "--- SKIP") {
			c.t.Skip(c.said)
		} else if err != nil {
			c.t.Fatalf("the child ended early:\n%s", c.said)
		}
	}
	return c
}

// Resume ends the child's Pause.
func (c *Child) Resume() { _ = c.in.Close() }

// Wait resumes the child, and fails the test unless the child passes.
func (c *Child) Wait() {
	c.t.Helper()
	c.Resume()
	rest, _ := io.ReadAll(c.out)
	if err := c.command.Wait(); err != nil {
		c.t.Errorf("the child: %v\n%s%s", err, c.said, rest)
	}
}

// Kill ends the child at once, and waits until it is gone.
func (c *Child) Kill() {
	_ = c.command.Process.Kill()
	_ = c.command.Wait()
}

// Together runs one child for each name, with the name and the folder as its arguments. All leave their Pause at once.
func Together(t *testing.T, folder string, names ...string) {
	t.Helper()
	var children []*Child
	for _, name := range names {
		children = append(children, Start(t, name, folder).Paused())
	}
	for _, c := range children {
		c.Resume()
	}
	for _, c := range children {
		c.Wait()
	}
}
