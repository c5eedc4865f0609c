using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using Touchline.Market;
using Touchline.Output.Records;

namespace Touchline.Operations.Monitoring;

/// <summary>Serves a monitor over HTTP: the dashboard, Prometheus metrics and a health check. It changes nothing.</summary>
internal sealed class MonitorServer : IDisposable
{
    private const int MostRequestsAtOnce = 32;
    private const string Html = "text/html; charset=utf-8";
    private const string ContentPolicy = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; connect-src 'self'; img-src data:";

    private static readonly TimeSpan SlowestReader = TimeSpan.FromSeconds(10);

    private readonly HttpListener _listener = new() { IgnoreWriteExceptions = true };
    private readonly ProcessorMonitor _monitor;
    private readonly string _page;
    private int _requests;

    public MonitorServer(IPEndPoint address, ProcessorMonitor monitor)
    {
        using var page = new StreamReader(typeof(MonitorServer).Assembly.GetManifestResourceStream("monitor.html")!);
        (_monitor, _page) = (monitor, page.ReadToEnd().Replace("<!--host-->", WebUtility.HtmlEncode(Environment.MachineName)));
        try
        {
            Address = Claim(address);
            Array.ForEach(HostNames(Address.Address), host => _listener.Prefixes.Add($"http://{host}:{Address.Port}/"));
            _listener.Start();
        }
        catch (Exception refusal) when (refusal is HttpListenerException or SocketException)
        {
            throw new IOException($"cannot serve on {address}: {refusal.Message}. Give --listen a free port on an address of this host.", refusal);
        }

        _ = Task.Run(Accept);
    }

    /// <summary>The address served, with the port that the kernel chose in place of 0.</summary>
    public IPEndPoint Address { get; }

    public void Dispose() => _listener.Close();

    private static IPEndPoint Claim(IPEndPoint address)
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        probe.Bind(address);
        return (IPEndPoint)probe.LocalEndPoint!;
    }

    /// <summary>Only the address's own host names are answered, which prevents DNS rebinding.</summary>
    private static string[] HostNames(IPAddress address) =>
        address.Equals(IPAddress.Any) ? ["+"]
        : address.Equals(IPAddress.Loopback) && Dns.GetHostAddresses("localhost") is [var first, ..] && first.Equals(address) ? [$"{address}", "localhost"]
        : [$"{address}"];

    private static Answer Text(HttpStatusCode status, string text, string type = "text/plain; charset=utf-8") =>
        new(status, type, Encoding.UTF8.GetBytes(text));

    private static Answer HealthCheck(Status status) => Text(
        status.Health == Health.Down ? HttpStatusCode.ServiceUnavailable : HttpStatusCode.OK,
        Json.Line(HealthOf(status)) + "\n",
        "application/json");

    private static JsonObject HealthOf(Status status)
    {
        var health = new JsonObject
        {
            ["status"] = Words<Health>.Of(status.Health),
            ["host"] = status.Host,
            ["seq"] = status.Market.LastSeq,
            ["problems"] = new JsonArray([.. status.Problems.Select(problem => JsonValue.Create(problem.Text))]),
        };
        if (status.Node is { } node)
        {
            (health["node"], health["role"], health["lag_seconds"]) = ($"{node.State.Node}", node.Role, Math.Round(node.LagSeconds, 6));
        }

        return health;
    }

    private async Task Accept()
    {
        while (_listener.IsListening)
        {
            var context = await _listener.GetContextAsync();
            _ = Task.Run(() => Serve(context));
        }
    }

    private async Task Serve(HttpListenerContext context)
    {
        var response = context.Response;
        try
        {
            var isBusy = Interlocked.Increment(ref _requests) > MostRequestsAtOnce;
            var answer = isBusy ? Text(HttpStatusCode.TooManyRequests, "Too many requests at once.\n") : await Route(context.Request);
            (response.StatusCode, response.ContentType, response.ContentLength64) = ((int)answer.Status, answer.Type, answer.Body.Length);
            response.AddHeader("Content-Security-Policy", ContentPolicy);
            response.AddHeader("Cache-Control", "no-store");
            await response.OutputStream.WriteAsync(context.Request.HttpMethod == "HEAD" ? default : answer.Body).AsTask().WaitAsync(SlowestReader);
            response.Close();
        }
        catch (Exception failure) when (failure is TimeoutException or IOException or HttpListenerException or ArgumentException)
        {
            response.Abort();
        }
        finally
        {
            Interlocked.Decrement(ref _requests);
        }
    }

    private async Task<Answer> Route(HttpListenerRequest request) => request.Url?.AbsolutePath switch
    {
        _ when request.HttpMethod is not ("GET" or "HEAD") => Text(HttpStatusCode.MethodNotAllowed, "Use GET.\n"),
        "/" => Text(HttpStatusCode.OK, _page.Replace("<!--live-->", Live(request)), Html),
        "/live" => Text(HttpStatusCode.OK, Live(request), Html),
        "/health" => _monitor.Read(HealthCheck),
        "/metrics" => await Metrics(),
        _ => Text(HttpStatusCode.NotFound, "The pages are /, /metrics and /health.\n"),
    };

    private string Live(HttpListenerRequest request) => _monitor.Read(status => LivePage.Render(status, request.QueryString["filter"]?.Trim() ?? ""));

    private async Task<Answer> Metrics()
    {
        using var body = new MemoryStream();
        await _monitor.Read(status => new PrometheusText(status)).WriteTo(body);
        return new Answer(HttpStatusCode.OK, "text/plain; version=0.0.4; charset=utf-8", body.ToArray());
    }

    private sealed record Answer(HttpStatusCode Status, string Type, byte[] Body);
}
