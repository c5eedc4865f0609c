using System.Reflection;
using System.Reflection.Emit;

namespace Touchline.Testing;

/// <summary>A step out of Touchline's own code: a call into a library, or a new object.</summary>
public sealed record Use(MethodBase Caller, MethodBase? Called, Type? Made)
{
    public string Place => $"{Caller.DeclaringType!.Name}.{Caller.Name}";
}

/// <summary>Follows compiled code from some methods through all that they can call, but for what only leads to a throw.</summary>
public sealed class CallGraph(Assembly[] own, Func<Type, bool> canImplement)
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly Dictionary<ushort, OpCode> OpCodesByValue =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => (ushort)code.Value);

    private readonly Type[] _types = [.. own.SelectMany(assembly => assembly.GetTypes()).Where(canImplement)];

    public static IEnumerable<MethodBase> Methods(Type type, string name) =>
        type.GetMethods(Declared).Where(method => method.Name == name || method.Name.EndsWith($".{name}", StringComparison.Ordinal));

    /// <summary>Every call and new object in a type's own code.</summary>
    public static IEnumerable<Use> UsesIn(Type type) => type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared)).SelectMany(Body);

    public List<Use> UsesFrom(IEnumerable<MethodBase> roots, IEnumerable<MethodBase> leftOut)
    {
        var (uses, seen, waiting) = (new List<Use>(), leftOut.ToHashSet(), new Queue<MethodBase>(roots));
        while (waiting.TryDequeue(out var next))
        {
            var method = next.Module.ResolveMethod(next.MetadataToken)!;
            foreach (var use in seen.Add(method) ? Overrides(method).Select(other => new Use(method, other, null)).Concat(Body(method)) : [])
            {
                if (use.Called is { } called && own.Contains(called.Module.Assembly))
                {
                    waiting.Enqueue(called);
                }
                else
                {
                    uses.Add(use);
                }
            }
        }

        return uses;
    }

    private static List<Use> Body(MethodBase method)
    {
        var (typeArguments, arguments) = (method.DeclaringType!.GetGenericArguments(), method.IsGenericMethod ? method.GetGenericArguments() : null);
        var (uses, sinceLastBranch) = (new List<Use>(), 0);
        foreach (var (code, token) in Instructions(method.GetMethodBody()?.GetILAsByteArray() ?? []))
        {
            if (code == OpCodes.Throw)
            {
                uses.RemoveRange(sinceLastBranch, uses.Count - sinceLastBranch);
            }
            else if (code.FlowControl is FlowControl.Branch or FlowControl.Cond_Branch or FlowControl.Return)
            {
                sinceLastBranch = uses.Count;
            }
            else if (code == OpCodes.Newarr || code == OpCodes.Box)
            {
                uses.Add(new(method, null, method.Module.ResolveType(token, typeArguments, arguments)));
            }
            else if (code.OperandType == OperandType.InlineMethod && method.Module.ResolveMethod(token, typeArguments, arguments) is { } called)
            {
                uses.Add(code == OpCodes.Newobj && !called.DeclaringType!.IsValueType ? new(method, null, called.DeclaringType) : new(method, called, null));
            }
        }

        return uses;
    }

    private static IEnumerable<(OpCode Code, int Token)> Instructions(byte[] il)
    {
        for (var at = 0; at < il.Length;)
        {
            var code = OpCodesByValue[il[at] == 0xFE ? (ushort)(0xFE00 | il[at + 1]) : il[at]];
            at += code.Size;
            var size = code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(il, at)),
                _ => 4,
            };
            yield return (code, size == 4 ? BitConverter.ToInt32(il, at) : 0);
            at += size;
        }
    }

    private IEnumerable<MethodBase> Overrides(MethodBase method) => method.IsVirtual
        ? _types.Where(type => type.IsSubclassOf(method.DeclaringType!) || type.GetInterfaces().Any(method.DeclaringType!.HasSameMetadataDefinitionAs))
            .SelectMany(type => Methods(type, method.Name))
        : [];
}
