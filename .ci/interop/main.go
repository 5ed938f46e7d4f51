// Command servers runs one of two gNMI servers that others wrote, with an empty configuration:
//
//	servers lemming|onos HOST:PORT
//
// It adds nothing to either server but a log of the Sets that arrive, from which the tests count
// writes. It ends when its standard input does, so that it never outlives a test.
//
// Lemming's own command is not used because it also starts gRIBI, BGP and P4Runtime, the last on
// every interface of the machine. The server in onos-net-lib has no command of its own.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"net"
	"os"

	"github.com/onosproject/onos-net-lib/pkg/configtree"
	"github.com/onosproject/onos-net-lib/pkg/gnmiserver"
	"github.com/openconfig/gnmi/proto/gnmi"
	lemming "github.com/openconfig/lemming/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/encoding/prototext"
)

var servers = map[string]func() *grpc.Server{"lemming": newLemming, "onos": newOnos}

func main() {
	if len(os.Args) != 3 || servers[os.Args[1]] == nil {
		log.Fatal("usage: servers lemming|onos HOST:PORT")
	}
	server := servers[os.Args[1]]()
	listener, err := net.Listen("tcp", os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("Listening on", listener.Addr())
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		server.Stop()
	}()
	if err := server.Serve(listener); err != nil {
		log.Fatal(err)
	}
}

func newLemming() *grpc.Server {
	const target = "lemming"
	server := grpc.NewServer(
		grpc.UnaryInterceptor(logSets),
		grpc.StreamInterceptor(lemming.NewSubscribeTargetUpdateInterceptor(target)))
	if _, err := lemming.New(server, target, nil); err != nil {
		log.Fatal(err)
	}
	return server
}

func newOnos() *grpc.Server {
	server := grpc.NewServer(grpc.UnaryInterceptor(logSets))
	configuration := configtree.NewGNMIConfigurable(configtree.NewRoot())
	gnmi.RegisterGNMIServer(server, gnmiserver.NewGNMIServer(configuration, "onos"))
	return server
}

// logSets prints each Set on one line, before the server sees it.
func logSets(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (any, error) {
	if set, ok := request.(*gnmi.SetRequest); ok {
		operations := len(set.Delete) + len(set.Replace) + len(set.Update) + len(set.UnionReplace)
		fmt.Printf("Set of %d operations: %s\n", operations, prototext.MarshalOptions{}.Format(set))
	}
	return handle(ctx, request)
}
